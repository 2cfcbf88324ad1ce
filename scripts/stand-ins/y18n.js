// Replaces y18n inside yargs. The help is in English only, and the real package reads its
// translations from a path beside its own file, which is wrong once it is inlined.
import { format } from 'node:util';

export default () => ({
  __: format,
  __n: (singular, plural, count, ...values) => format(count === 1 ? singular : plural, ...values),
  getLocale: () => 'en',
  setLocale() {},
  updateLocale() {},
});
