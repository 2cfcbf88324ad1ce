// Times `apimock diff` on two large JSON specs, beside a program that only parses them.
import { spawnSync } from 'node:child_process';
import { APIMOCK, median, scratch } from './harness.js';
import { parcelSpec } from './specs.js';

const ROUNDS = 7;
const PARSE_ONLY =
  "for (const path of process.argv.slice(1)) JSON.parse(fs.readFileSync(path, 'utf8'))";

function writeOwnSpecs() {
  const text = JSON.stringify(parcelSpec(1000));
  const changed = text.replace('"delivered"', '"delivered","lost"');
  return [scratch('old.json', text), scratch('new.json', changed)];
}

function time(args) {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 120_000,
  });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr.slice(-1000)}`);
  return { seconds: (performance.now() - began) / 1000, stdout };
}

const given = process.argv.slice(2);
const specs = given.length > 0 ? given : writeOwnSpecs();
const rounds = Array.from({ length: ROUNDS }, () => ({
  floor: time(['-e', PARSE_ONLY, ...specs]),
  diff: time([APIMOCK, 'diff', ...specs, '--fail-on', 'never']),
}));
const getMedian = (name) => median(rounds.map((round) => round[name].seconds)).toFixed(2);
console.log(rounds[0].diff.stdout.trim().split('\n').at(-1));
console.log(`diff: ${getMedian('diff')} s. Parsing both files: ${getMedian('floor')} s.`);
