import { decodeLatin1 } from '../../base/bytes.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { findNetFilesInRoot, NET_FOLDER } from './net-files.ts';

function snapshotRootMappings(root: string): string {
  const { join, read } = getFiles();
  return findNetFilesInRoot(root)
    .map(({ name }) => `${name}\n${decodeLatin1(read(join(root, name)))}`)
    .join('\n');
}

/** Body files are read for each request, so only the mappings need watching. */
export function watchRoot(
  root: string,
  watch: FeatureContext['watch'],
  reload: () => Promise<void>,
): void {
  watch(getFiles().join(root, 'mappings'), reload);
  watch(getFiles().join(root, NET_FOLDER), reload);

  let snapshot = snapshotRootMappings(root);
  if (snapshot === '') return;
  // The root may hold the log too, and a reload writes to that. So only its mappings count.
  watch(root, async () => {
    const previous = snapshot;
    snapshot = snapshotRootMappings(root);
    if (snapshot !== previous) await reload();
  });
}
