import { logIn } from './api.js';

const screen = document.querySelector('#login');
const form = screen.querySelector('form');
const banner = screen.querySelector('#login-error');

/** Shows the login in place of the board, and resolves when the API has accepted it. */
export function askForLogin(message = '') {
  document.querySelector('dialog').close();
  document.querySelector('#board').hidden = true;
  screen.hidden = false;
  form.reset();
  banner.textContent = message;
  form.elements.email.focus();

  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      try {
        await logIn(Object.fromEntries(new FormData(form)));
        screen.hidden = true;
        resolve();
      } catch (error) {
        banner.textContent = error.message;
      }
    };
  });
}
