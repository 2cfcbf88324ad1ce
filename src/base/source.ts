export interface SourceFile {
  /** The path or URL as users should see it. */
  name: string;
  /** Slow on first use, so it is called only when something is reported. */
  lineOf(pointer: string): number | undefined;
}

/** Where something was declared: a file and a JSON pointer into it. */
export interface Source {
  file: SourceFile;
  pointer: string;
}

/** Reports a fault in the contract that apimock works around. */
export type Warn = (source: Source, message: string) => void;

export function childSource(parent: Source, ...keys: (string | number)[]): Source {
  let { pointer } = parent;
  for (const key of keys) {
    const text = String(key);
    pointer +=
      text.includes('/') || text.includes('~')
        ? `/${text.replaceAll('~', '~0').replaceAll('/', '~1')}`
        : `/${text}`;
  }
  return { file: parent.file, pointer };
}

export function splitPointer(pointer: string): string[] {
  const keys = pointer.split('/').slice(1);
  return keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** `openapi.yaml:42` */
export function describeSource({ file, pointer }: Source): string {
  const line = file.lineOf(pointer);
  return line === undefined ? `${file.name}#${pointer}` : `${file.name}:${line}`;
}

/** A place that has been looked up, and so can be stored. */
export interface SpecPlace {
  file: string;
  line: number;
}

export const toSpecPlace = (source: Source | undefined): SpecPlace | undefined =>
  source && { file: source.file.name, line: source.file.lineOf(source.pointer) ?? 1 };
export const describeSpecPlace = (spec: SpecPlace | undefined): string =>
  spec ? `${spec.file}:${spec.line}` : '';
