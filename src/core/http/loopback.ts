/** Whether a host name, without its port, can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(([\w-]+\.)*localhost\.?|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Returns the host name of a URL or an origin, or an empty string if it has none. */
export const parseHostname = (url: string): string =>
  URL.canParse(url) ? new URL(url).hostname : '';

/** Whether `--allow-target` names a URL's host, with or without its port. */
export const isAllowedTarget = ({ host, hostname }: URL, allowed: readonly string[]): boolean =>
  allowed.some((target) => [host, hostname].includes(target.toLowerCase()));
