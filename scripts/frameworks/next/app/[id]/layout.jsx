import Link from 'next/link';

export default function Layout({ children }) {
  return (
    <>
      <Link href="/next">Next post</Link>
      {children}
    </>
  );
}
