import { GuardedRegex } from '../../../core/schema/regex/guarded-regex.ts';

/** Gives the variables of a path that fits a template such as `/users/{id}/**`, else undefined. */
export function compilePathTemplate(
  template: string,
): (path: string) => Record<string, string> | undefined {
  const names: string[] = [];
  const source = template.replace(/\{([^}]*)\}|\*\*|\W/g, (token, name?: string) => {
    if (name === undefined) return token === '**' ? '.*' : `\\${token}`;
    names.push(name);
    return '([^/]+)';
  });
  const regex = new GuardedRegex(new RegExp(`^${source}$`));
  return (path) => {
    const match = regex.exec(path);
    return match
      ? Object.fromEntries(names.map((name, i) => [name, match[i + 1] as string]))
      : undefined;
  };
}
