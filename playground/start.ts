import { startPlayground } from './server/start-playground';

try {
  const given = process.env.PORT?.trim() || '5173';
  if (!/^\d+$/.test(given) || Number(given) > 65_535) {
    throw new Error(`PORT has to be a number from 0 to 65535, but is "${given}".`);
  }
  const { url } = await startPlayground(Number(given));
  console.log(`The package explorer is at ${url}`);
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
