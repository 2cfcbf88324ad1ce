import { encodeUtf8 } from '../../../base/bytes.ts';
import { escapeMarkup } from '../../../base/markup.ts';
import { createReply, type Reply } from '../../../core/http/message.ts';
import { type Account, getLogin } from '../accounts.ts';
import { NO_STORE } from './messages.ts';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { margin: 0; min-height: 100vh; display: grid; place-items: center;
  background: light-dark(#f3f5f8, #11151a); color: light-dark(#1c2430, #dfe5ec); }
main { box-sizing: border-box; width: min(26rem, 100vw - 2rem); margin: 1rem; padding: 2rem;
  border-radius: 12px; background: light-dark(#fff, #191f26); overflow-wrap: anywhere;
  box-shadow: 0 1px 3px #0002, 0 8px 32px #0001; }
h1 { margin: 0; font-size: 1.35rem; }
p { margin: .25rem 0 1.25rem; }
p, small { color: light-dark(#5b6572, #96a1ae); }
[role=alert] { color: light-dark(#c21f2b, #ff8f8a); }
button { font: inherit; color: inherit; cursor: pointer; width: 100%; margin-top: .5rem;
  padding: .65rem .8rem; border: 1px solid light-dark(#dde2e8, #2c343e); border-radius: 8px;
  background: none; }
button:hover, button:focus-visible { border-color: light-dark(#2458d3, #7fabff); }
.user { display: grid; grid-template-columns: auto 1fr; column-gap: .8rem; text-align: left; }
.user i { grid-row: span 2; align-self: center; display: grid; place-items: center; width: 2.4rem;
  height: 2.4rem; border-radius: 50%; font-style: normal; background: #2458d3; color: #fff; }
.cancel { border-color: transparent; }
footer { margin-top: 1rem; text-align: center; }`;

const SUBMIT_SCRIPT = 'document.forms[0].submit()';

/** `content` is markup, in which the caller has escaped all text. */
function createPage(status: number, title: string, content: string, script?: string): Reply {
  const nonce = crypto.randomUUID();
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style nonce="${nonce}">${STYLE}</style>
<main>
<h1>${escapeMarkup(title)}</h1>
${content}
<footer><small>This is apimock's login. It protects nothing.</small></footer>
</main>
${script ? `<script nonce="${nonce}">${script}</script>` : ''}
</html>
`;
  const policy = `default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return createReply(status, 'text/html; charset=utf-8', encodeUtf8(html), [
    ...NO_STORE,
    'content-security-policy',
    policy,
  ]);
}

const formatHiddenFields = (pairs: [string, string][]): string =>
  pairs
    .map(
      ([name, value]) =>
        `<input type="hidden" name="${escapeMarkup(name)}" value="${escapeMarkup(value)}">`,
    )
    .join('\n');

function formatUserButton(account: Account): string {
  const login = getLogin(account);
  const name = account.name ?? login;
  const details = [account.email ?? login, ...(account.scopes ? ['limited scopes'] : [])];
  const [initial = ''] = name;
  return `<button class="user" name="login_hint" value="${escapeMarkup(login)}">
<i aria-hidden="true">${escapeMarkup(initial.toUpperCase())}</i>
<strong>${escapeMarkup(name)}</strong> <small>${escapeMarkup(details.join(' · '))}</small>
</button>`;
}

export interface PickerContent {
  title: string;
  clientId: string;
  accounts: Account[];
  /** The parameters of the authorization request, which the form sends again with its choice. */
  pairs: [string, string][];
  unknownHint: string | undefined;
}

export function createPickerPage({
  title,
  clientId,
  accounts,
  pairs,
  unknownHint,
}: PickerContent): Reply {
  const alert =
    unknownHint === undefined
      ? ''
      : `<p role="alert">There is no user ${escapeMarkup(unknownHint)}.</p>`;
  const content = `<p>Choose a user to continue to ${escapeMarkup(clientId)}.</p>
${alert}
<form method="get">
${formatHiddenFields(pairs)}
${accounts.map(formatUserButton).join('\n')}
<button class="cancel" name="cancel" value="true">Cancel</button>
</form>`;
  return createPage(200, title ? `Sign in to ${title}` : 'Sign in', content);
}

export const createMessagePage = (status: number, title: string, message: string): Reply =>
  createPage(status, title, `<p>${escapeMarkup(message)}</p>`);

/** This is the response mode `form_post`. */
export function createPostingPage(url: string, pairs: [string, string][]): Reply {
  const form = `<form method="post" action="${escapeMarkup(url)}">${formatHiddenFields(pairs)}<button>Continue</button></form>`;
  return createPage(200, 'Signing in', form, SUBMIT_SCRIPT);
}
