import { server } from './server.js';

export const API = await server.start();
export const PUBLIC_KEY = 'public';
