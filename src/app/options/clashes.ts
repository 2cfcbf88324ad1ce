import { InputError } from '../../base/input-error.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { NEEDS_STORE } from '../../core/store/unshared.ts';
import { getRecordingFolder, keepsRows, type Options } from './options.ts';

/** Throws an InputError for options that cannot work together. */
export function refuseClashes(options: Options, isProxy: boolean): void {
  const { save, data, store, workers, watch, rootDir } = options;
  const hasRows = keepsRows(options);
  const folder = getRecordingFolder(options);
  const conflicts: [applies: boolean, reason: string][] = [
    [
      options.recordMappings && (options.proxyAll ?? rootDir) === undefined,
      '--record-mappings needs --proxy-all, or stubs that forward.',
    ],
    [
      watch && folder !== undefined && rootDir !== undefined && getFiles().isSame(folder, rootDir),
      'Under --watch, each stub recorded into --root-dir would at once answer ' +
        'in place of the upstream. Drop --watch.',
    ],
    [
      workers > 1 && folder !== undefined,
      'Recording to files is for one process alone. Drop --workers.',
    ],
    [
      workers > 1 && options.learn !== undefined,
      '--learn is for one process alone. Drop --workers.',
    ],
    [save && data === undefined, '--save needs --data, the file to save to.'],
    [
      save && (store !== undefined || workers > 1),
      '--save is for one process alone. Drop it, or drop --store and --workers.',
    ],
    [
      isProxy && hasRows && !options.fallback,
      'A proxy keeps rows only for what --fallback mocks. ' +
        'Add --fallback, or drop --stateful and --data.',
    ],
    [workers > 1 && (hasRows || options.auth) && store === undefined, NEEDS_STORE],
    [
      !options.auth &&
        (options.authUsers ?? options.authClients ?? options.authAudience) !== undefined,
      '--auth-users, --auth-clients and --auth-audience need --auth.',
    ],
  ];
  for (const [applies, reason] of conflicts) {
    if (applies) throw new InputError(reason);
  }
}
