export interface ListOptions {
  includesHidden?: boolean;
  /** Leaves out what is in subfolders. */
  isFlat?: boolean;
}

/** Local files. What cannot be read or written throws an InputError that names the cause. */
export interface FileSystem {
  /** `name` is how the file is called in an error. */
  read(path: string, name?: string): Uint8Array;
  /** Replaces the file in one step, and makes its folder if need be. */
  write(path: string, content: string | Uint8Array): void;
  remove(path: string): void;
  /** Undefined if there is nothing at the path. */
  getEntryType(path: string): 'file' | 'folder' | undefined;
  /** The files, sorted, with `/` between their parts. */
  list(folder: string, options?: ListOptions): string[];
  makeFolder(folder: string): void;
  assertWritableFolder(folder: string, name?: string): void;
  /** Runs `work` while no other apimock works on this file. */
  withLock<Result>(path: string, work: () => Promise<Result>): Promise<Result>;
  createWatcher(onError: (error: unknown) => void): Promise<FileWatcher>;

  join(...parts: string[]): string;
  /** Links are followed, also to what does not exist yet. */
  isInside(folder: string, path: string): boolean;
  isSame(one: string, other: string): boolean;
  toPath(url: URL): string;
  /** A path as short as it can be while it is still clear. */
  shorten(path: string): string;
}

export interface FileWatcher {
  /** Call it before the file or folder is read, so that no edit falls between the two. */
  add(path: string, reload: () => Promise<void>): void;
  /** Settles when every later edit will be noticed. Nothing is reloaded before it is called. */
  start(): void | Promise<void>;
  close(): void | Promise<void>;
}
