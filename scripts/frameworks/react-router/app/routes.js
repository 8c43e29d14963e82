import { layout, route } from '@react-router/dev/routes';

export default [layout('links.jsx', [route(':id', 'routes/article.tsx')])];
