import Link from 'next/link';

export const metadata = { icons: 'data:,' };

export default function Layout({ children }) {
  return (
    <>
      <Link href="/next">Next post</Link>
      {children}
    </>
  );
}
