import { Link, Outlet } from 'react-router';

export default function Links() {
  return (
    <>
      <link rel="icon" href="data:," />
      <Link to="/renamed">renamed</Link>
      <Link to="/deleted">deleted</Link>
      <Outlet />
    </>
  );
}
