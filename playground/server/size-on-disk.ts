import { lstat, readdir } from 'node:fs/promises';
import path from 'node:path';

/** The bytes of a package's own files, without links and without the packages nested in it. */
export async function sizeOnDisk(folder: string, signal: AbortSignal): Promise<number> {
  signal.throwIfAborted();
  const entries = await readdir(folder, { withFileTypes: true });
  const sizes = await Promise.all(
    entries.map(async (entry) => {
      const child = path.join(folder, entry.name);
      if (entry.isFile()) return (await lstat(child)).size;
      return entry.isDirectory() && entry.name !== 'node_modules' ? sizeOnDisk(child, signal) : 0;
    }),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}
