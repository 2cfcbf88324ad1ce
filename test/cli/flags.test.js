import { expect, test } from 'vitest';
import { resolveOptions } from '../../src/app/options/options.ts';
import { parseCommandLine } from '../../src/cli/flags.ts';

const parse = (line) => parseCommandLine(line.split(' '));

test.each([
  ['--ignore-examples', { ignoreExamples: true }],
  ['--ignoreExamples', { ignoreExamples: true }],
  ['--no-validate-request', { validateRequest: false }],
  ['--cors=false', { cors: false }],
  ['--cors=yes', { cors: true }],
  ['--no-cors --cors', { cors: true }],
  ['--errors false', { errors: false }],
  ['-h 0.0.0.0 -v debug', { host: '0.0.0.0', verboseLevel: 'debug' }],
  ['-dp4011', { dynamic: true, port: 4011 }],
  ['-p 1 --port 2', { port: 2 }],
  ['--report a.json --report b.md', { report: ['a.json', 'b.md'] }],
  ['--seed 1e3', { seed: '1e3' }],
])('%s is understood', (flags, options) => {
  const commandLine = parse(`mock ${flags} a.yaml`);
  expect(commandLine.operands).toEqual(['a.yaml']);
  expect(resolveOptions(commandLine.flags)).toMatchObject(options);
});

test.each([
  ['mock -h', { action: 'help', command: 'mock' }],
  ['help proxy', { action: 'help', command: 'proxy' }],
  ['-v', { action: 'version' }],
  ['--errors mock 1.0 0x10', { command: 'mock', operands: ['1.0', '0x10'] }],
  ['check completion help', { action: 'run', operands: ['completion', 'help'] }],
  ['mock -- npm -v 007', { flags: [], wrapped: ['npm', '-v', '007'] }],
])('"apimock %s" asks for %j', (line, expected) => {
  expect(parse(line)).toMatchObject(expected);
});
