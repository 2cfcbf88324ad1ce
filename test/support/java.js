import { execFile, spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { delimiter, join, parse } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { folderWith, ROOT } from './files.js';
import { findProgram, need } from './installed.js';

const run = promisify(execFile);
const JAR_FOLDER = join(ROOT, 'node_modules/wiremock/build');
/** It holds both WireMock's server and its Java client. */
const JAR = join(
  JAR_FOLDER,
  readdirSync(JAR_FOLDER).find((name) => name.endsWith('.jar')),
);
/** These programs are short-lived, so the optimizing compiler would only slow them down. */
const QUICK_START = '-XX:TieredStopAtLevel=1';

/** macOS has a `javac` even without a JDK, so finding the program is not enough. */
async function needJdk(context) {
  const javac = findProgram('javac');
  const works = javac && (await run(javac, ['-version']).catch(() => false));
  need(works, 'a JDK', context);
}

/** Compiles a program against WireMock's jar. The result runs it, and returns its output. */
export async function compileJava(file, context) {
  await needJdk(context);
  const classes = folderWith();
  await run('javac', [`-J${QUICK_START}`, '-cp', JAR, '-d', classes, file]);
  const command = [QUICK_START, '-cp', JAR + delimiter + classes, parse(file).name];
  return async (...args) => (await run('java', [...command, ...args])).stdout;
}

/** Starts the real WireMock for one test, and returns its port. */
export async function startWireMock(rootDir, context) {
  await needJdk(context);
  const flags = ['--bind-address', '127.0.0.1', '--port', '0', '--root-dir', rootDir];
  const child = spawn('java', [QUICK_START, '-jar', JAR, ...flags]);
  onTestFinished(() => child.kill('SIGKILL'));
  return new Promise((resolve, reject) => {
    let output = '';
    child.once('exit', () => reject(new Error(`WireMock did not start. ${output}`)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output += text;
        const [, port] = /^port:\s+(\d+)\s/m.exec(output) ?? [];
        if (port) resolve(port);
      });
    }
  });
}
