/** The whole match, and then each capturing group. */
export type Groups = (string | undefined)[];

/** One way to run a regular expression. */
export interface Matcher {
  test(text: string): boolean;
  exec(text: string): Groups | undefined;
}
