import { GuardedRegex } from '../../../core/schema/regex/guarded-regex.ts';

/** Returns the variables of a path, or undefined if the path does not match. */
export type PathTemplate = (path: string) => Record<string, string> | undefined;

/** Compiles a template such as `/users/{id}/**`. */
export function compilePathTemplate(template: string): PathTemplate {
  const names: string[] = [];
  const source = template.replace(/\{([^}]*)\}|\*\*|\W/g, (token, name?: string) => {
    if (name === undefined) return token === '**' ? '.*' : `\\${token}`;
    names.push(name);
    return '([^/]+)';
  });
  const regex = new GuardedRegex(new RegExp(`^${source}$`));
  return (path) => {
    const match = regex.exec(path);
    if (!match) return undefined;
    return Object.fromEntries(names.map((name, i) => [name, match[i + 1] as string]));
  };
}
