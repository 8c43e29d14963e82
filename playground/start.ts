import { fileURLToPath } from 'node:url';
import { NoteStore } from './server/note-store';
import { startPlayground } from './server/start-playground';

try {
  const given = process.env.PORT?.trim() || '5173';
  if (!/^\d+$/.test(given) || Number(given) > 65_535) {
    throw new Error(`PORT has to be a number from 0 to 65535, but is "${given}".`);
  }
  const notes = new NoteStore(
    fileURLToPath(new URL('../.scratch/playground-notes.json', import.meta.url)),
  );
  const { url } = await startPlayground(Number(given), notes);
  console.log(`The package explorer is at ${url}`);
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
