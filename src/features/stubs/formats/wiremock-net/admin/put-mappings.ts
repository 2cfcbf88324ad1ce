import { getFiles } from '../../../../../core/platform/platform.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { NET_FOLDER } from '../../../net-files.ts';
import type { StubRow } from '../../../tables.ts';
import type { Folders } from '../body-files.ts';
import { assertDistinctIds, createRow, toSentence } from '../rows.ts';

/** A mapping that is posted finds its files where those of the folder do. */
export function findFolders({ options: { rootDir } }: StubAdminContext): Folders | undefined {
  if (rootDir === undefined) return undefined;
  const { join, getEntryType } = getFiles();
  const candidates = [NET_FOLDER, 'mappings'].map((name) => join(rootDir, name));
  const folder = candidates.find((path) => getEntryType(path) === 'folder') ?? rootDir;
  return { root: rootDir, folder };
}

/** Adds or replaces mappings. If one is refused, none is stored. */
export async function putMappings(
  context: StubAdminContext,
  sandbox: string,
  values: unknown[],
  forcedId?: string,
): Promise<StubRow[]> {
  const folders = findFolders(context);
  const UpdatedAt = new Date().toISOString();
  const rows = values.map((value) => {
    const { row, warnings } = createRow(value, {
      forcedId,
      folders,
      defaultId: crypto.randomUUID(),
    });
    for (const { message } of warnings) {
      context.log.warn(`Stub ${row.mapping.id}: ${toSentence(message)}`);
    }
    row.mapping.UpdatedAt = UpdatedAt;
    return row;
  });
  assertDistinctIds(rows);
  await context.stubs.catalog.put(sandbox, rows, {
    select(stubs, draft) {
      // A mapping that is replaced counts as the latest, so it must not keep its rank.
      for (const { mapping } of rows) stubs.delete(draft, mapping.id);
      return rows;
    },
  });
  return rows;
}
