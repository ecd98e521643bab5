// What a write does to the file that is there, and what it leaves when it is cut short.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join, resolve, sep } from 'node:path';

import * as nd from 'ndlane';
import { describe, expect, onTestFinished, test } from 'vitest';

import { inChild, NODE, ROOT, runNode } from '../support/child.js';
import { scratchFolder } from '../support/folder.js';

const pathOf = scratchFolder();
const [POSIX, LINUX] = [process.platform !== 'win32', process.platform === 'linux'];
const IS_ROOT = process.getuid?.() === 0;

/** A new folder with the file `a.npy`. */
function prepared(mode = 0o644) {
  const folder = fs.mkdtempSync(pathOf('case-'));
  const path = join(folder, 'a.npy');
  fs.writeFileSync(path, 'old');
  fs.chmodSync(path, mode);
  onTestFinished(() => fs.chmodSync(path, 0o644));
  return { folder, path };
}

function rightsOf(path) {
  const { uid, gid, mode } = fs.statSync(path);
  return [uid, gid, mode & 0o777];
}

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe.each([
  ['writeNpy', (path, a) => nd.io.writeNpy(path, a)],
  ['save', async (path, a) => nd.save(path, a)],
])('%s', (name, write) => {
  test.runIf(POSIX)('keeps the mode, and gives a new file the usual one', async () => {
    const { folder, path } = prepared(0o662);
    await write(path, [7]);
    await write(join(folder, 'new.npy'), [7]);
    fs.writeFileSync(join(folder, 'usual'), '');
    expect([nd.load(path).item(), rightsOf(path)[2]]).toEqual([7, 0o662]);
    expect(rightsOf(join(folder, 'new.npy'))).toEqual(rightsOf(join(folder, 'usual')));
  });

  test.runIf(IS_ROOT)('keeps the owner and the group', async () => {
    const { path } = prepared(0o640);
    fs.chownSync(path, 33, 34);
    await write(path, [7]);
    expect([nd.load(path).item(), ...rightsOf(path)]).toEqual([7, 33, 34, 0o640]);
  });

  test('refuses a read-only file', async () => {
    const { folder, path } = prepared(0o444);
    expect(await failureOf(write(path, [7]))).toMatchObject({
      code: 'EACCES',
      path,
      message: `EACCES: the file is read-only, open '${path}'`,
    });
    expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(folder)]).toEqual(['old', ['a.npy']]);
  });

  test.runIf(POSIX)('writes the target of links, also of dangling ones', async () => {
    const { folder } = prepared();
    const at = (path) => `${folder}/${path}`;
    fs.mkdirSync(at('deep/er'), { recursive: true });
    fs.symlinkSync('deep/er', at('short'));
    fs.symlinkSync('../target.npy', at('deep/er/second.npy'));
    fs.symlinkSync(at('short/second.npy'), at('first.npy'));
    for (const value of [1, 2]) {
      await write(at('first.npy'), [value]);
      expect(nd.load(at('deep/target.npy')).item()).toBe(value);
    }
    expect(fs.readlinkSync(at('first.npy'))).toBe(at('short/second.npy'));
    fs.symlinkSync('loop.npy', at('loop.npy'));
    expect(await failureOf(write(at('loop.npy'), [1]))).toMatchObject({ code: 'ELOOP' });
  });

  test('names the path that it was given in an error', async () => {
    const path = pathOf(join('absent', 'a.npy'));
    const error = await failureOf(write(path, [1]));
    expect({ ...error }).toMatchObject({ code: 'ENOENT', syscall: 'open', path });
    expect(error.message).toBe(`ENOENT: no such file or directory, open '${path}'`);
    expect(error.stack).not.toContain('.tmp');
  });

  test.runIf(IS_ROOT).each(['setuid', 'seteuid'])('does what a user may after %s', (drop) => {
    const { folder, path } = prepared();
    fs.chmodSync(pathOf(), 0o755);
    fs.chmodSync(folder, 0o777);
    fs.mkdirSync(join(folder, 'closed'), 0o755);
    for (const [file, uid, gid, mode] of [
      ['shared', 0, 34, 0o660],
      ['foreign', 33, 35, 0o664],
      ['closed/mine', 33, 33, 0o644],
    ]) {
      fs.writeFileSync(join(folder, `${file}.npy`), '');
      fs.chownSync(join(folder, `${file}.npy`), uid, gid);
      fs.chmodSync(join(folder, `${file}.npy`), mode);
    }
    const outcomes = inChild(
      async (nd) => {
        const { FOLDER, NAME, DROP } = process.env;
        const write = async (file) => (nd[NAME] ?? nd.io[NAME])(file, [7]);
        process.chdir(FOLDER);
        await write('loads-the-code.npy');
        process.setgroups([34]);
        process.setgid(33);
        process[DROP](33);
        const files = ['a.npy', 'shared.npy', 'foreign.npy', 'closed/mine.npy'];
        return Promise.all(files.map((file) => write(file).catch((error) => error.message)));
      },
      { env: { FOLDER: folder, NAME: name, DROP: drop } },
    );
    expect(outcomes).toEqual([
      expect.stringMatching(/^EACCES: permission denied, \w+ 'a.npy'$/),
      null,
      null,
      "EACCES: permission denied, open 'closed/mine.npy' (its folder must be writable)",
    ]);
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
    expect(rightsOf(join(folder, 'shared.npy'))).toEqual([33, 34, 0o660]);
    expect(rightsOf(join(folder, 'foreign.npy'))).toEqual([33, 33, 0o644]);
  });
});

test('writes of one path at once leave one of them whole', async () => {
  const { folder, path } = prepared();
  const listeners = process.listenerCount('exit');
  await Promise.all(Array.from({ length: 12 }, (_, k) => nd.io.writeNpy(path, nd.full(1e5, k))));
  const written = nd.load(path);
  expect([written.size, written.min()]).toEqual([1e5, written.max()]);
  expect([fs.readdirSync(folder), process.listenerCount('exit')]).toEqual([['a.npy'], listeners]);
});

test('a file that a reader has open for a moment is replaced', () => {
  const { folder, path } = prepared();
  const code = `const fs = require('node:fs');
    const reader = fs.openSync(${JSON.stringify(path)});
    const { rename } = fs;
    let tries = 0;
    fs.rename = (from, to, done) =>
      rename(from, to, (error) => (tries++ || fs.closeSync(reader), done(error)));
    require('ndlane').io.writeNpy(${JSON.stringify(path)}, [7]).then(() => console.log(tries));`;
  expect(runNode(['-e', code])).toMatchObject({ stdout: POSIX ? '1\n' : '2\n', stderr: '' });
  expect([nd.load(path).item(), fs.readdirSync(folder)]).toEqual([7, ['a.npy']]);
});

test.runIf(!POSIX)('Windows keeps a file that stays open', () => {
  const { folder, path } = prepared();
  const reader = fs.openSync(path);
  onTestFinished(() => fs.closeSync(reader));
  expect(() => nd.save(path, [7])).toThrow(expect.objectContaining({ code: 'EPERM', path }));
  expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(folder)]).toEqual(['old', ['a.npy']]);
});

/** Makes the binary of a child behave as it does on other systems. */
const BINARY = `Object.values(require.cache).find(({ id }) => id.endsWith('.node')).exports`;
const SYSTEMS = {
  'this system': '',
  'a system without unnamed files': `${BINARY}.unnamedFileFlag = 0;`,
};

/** Code that starts a write of 32 GB, and runs `then` once some of it is written. */
const writing = (path, system, then) => `
  const nd = require('ndlane');
  ${system}
  const fs = require('node:fs');
  const { write } = fs;
  let count = 0;
  fs.write = (...given) => { if (++count === 3) { ${then}; } else write(...given); };
  nd.io.writeNpy(${JSON.stringify(path)}, nd.zeros(1).broadcastTo(4e9));`;

const inWorker = (code, then) => `
  const worker = new (require('node:worker_threads').Worker)(${JSON.stringify(code)}, { eval: true });
  worker.on('message', () => { ${then}; });`;
const TELL = `require('node:worker_threads').parentPort.postMessage(0); setInterval(() => {}, 1000)`;

describe.each(Object.entries(SYSTEMS))('on %s, nothing is left by', (_, system) => {
  test.each([
    ['process.exit', (path) => writing(path, system, 'process.exit(7)')],
    [
      'an uncaught error',
      (path) =>
        writing(
          path,
          system,
          `process.on('exit', () => (process.exitCode = 7)); setImmediate(() => null.x)`,
        ),
    ],
    [
      'a terminated worker',
      (path) => inWorker(writing(path, system, TELL), 'worker.terminate(); process.exitCode = 7'),
    ],
    [
      'an exit while a worker writes',
      (path) => inWorker(writing(path, system, TELL), 'process.exit(7)'),
    ],
  ])('%s', (_, code) => {
    const { folder, path } = prepared();
    expect(runNode(['-e', code(path)]).status).toBe(7);
    expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(folder)]).toEqual(['old', ['a.npy']]);
  });
});

test.runIf(LINUX)('a worker that ends while it opens its file leaves no descriptor', () => {
  const { folder, path } = prepared();
  const work = `const fs = require('node:fs');
    for (const [owner, open] of [[fs, fs.open], [fs.promises, fs.promises.open]])
      owner.open = (...given) => { open(...given); process.exit(); };
    require('ndlane').io.writeNpy(${JSON.stringify(path)}, [1]);`;
  const { stdout } = runNode([
    '-e',
    `${inWorker(work, '')}
    // The descriptor that lists the folder is gone by the time that it would be followed.
    const targetOf = (link) => (fs.existsSync(link) ? fs.readlinkSync(link) : '');
    worker.on('exit', () => console.log(fs.readdirSync('/proc/self/fd').map((fd) => targetOf('/proc/self/fd/' + fd)).join()));`,
  ]);
  expect(stdout).toContain('anon_inode:');
  expect(stdout).not.toContain(folder);
});

async function stuckWriter(path, system) {
  const code = writing(path, system, `console.log('stuck'); setInterval(() => {}, 1000)`);
  const child = spawn(NODE, ['-e', code], { cwd: ROOT });
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return () => (child.kill('SIGKILL'), once(child, 'close'));
}

test.runIf(LINUX)('a killed process leaves nothing, where files need no name', async ({ skip }) => {
  const { folder, path } = prepared();
  const KNOWN = { ext4: 0xef53, tmpfs: 0x1021994, xfs: 0x58465342, btrfs: 0x9123683e };
  skip(!Object.values(KNOWN).includes(fs.statfsSync(folder).type));
  await (
    await stuckWriter(path, '')
  )();
  expect(fs.readdirSync(folder)).toEqual(['a.npy']);
});

test("the next write clears a killed writer's file, but not a living one's", async () => {
  const { folder, path } = prepared();
  const kill = await stuckWriter(path, SYSTEMS['a system without unnamed files']);
  await nd.io.writeNpy(path, [1]);
  expect(fs.readdirSync(folder)).toHaveLength(2);
  await kill();
  expect(fs.readdirSync(folder)).toHaveLength(2);
  nd.save(path, [2]);
  expect(fs.readdirSync(folder)).toEqual(['a.npy']);
});

test("another host's temporary file is cleared after a day, and no other file ever", async () => {
  const { folder, path } = prepared();
  const foreign = (digit) => `.ndlane-0123456789ab-999999999-${digit.repeat(16)}.tmp`;
  const ages = {
    [foreign('1')]: 23,
    [foreign('2')]: 25,
    '.ndlane-0123456789abcdef.tmp': 25,
    '.ndlane-notes.tmp': 99,
  };
  for (const [name, hours] of Object.entries(ages)) {
    const time = Date.now() / 1000 - hours * 3600;
    fs.writeFileSync(join(folder, name), '');
    fs.utimesSync(join(folder, name), time, time);
  }
  await nd.io.writeNpy(path, [1]);
  expect(fs.readdirSync(folder).sort()).toEqual([foreign('1'), '.ndlane-notes.tmp', 'a.npy']);
});

test.runIf(LINUX)('a file that cannot be given its name is copied', () => {
  const { folder, path } = prepared(0o640);
  const code = `const nd = require('ndlane'); ${BINARY}.nameFile = () => false;
    nd.io.writeNpy(${JSON.stringify(path)}, nd.arange(1.2e6));`;
  expect(runNode(['-e', code]).stderr).toBe('');
  expect(nd.arrayEqual(nd.load(path), nd.arange(1.2e6))).toBe(true);
  expect([fs.readdirSync(folder), rightsOf(path)[2]]).toEqual([['a.npy'], 0o640]);
});

describe("under Node's permission model", () => {
  const MODEL = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  // Node 20 forgets that a folder is allowed once a file in it is allowed too.
  const addon = resolve(process.env.NDLANE_ADDON ?? join(ROOT, 'build'));
  const readable = addon.startsWith(ROOT) ? [ROOT] : [ROOT, addon];
  const flags = [
    MODEL,
    ...readable.map((path) => `--allow-fs-read=${path.replace(/[\\/]$/, `${sep}*`)}`),
  ];

  test('files are written and overwritten in a folder that is allowed, and in no other', () => {
    const [{ folder, path }, other] = [prepared(0o660), prepared()];
    if (IS_ROOT) fs.chownSync(path, 33, 34);
    const before = rightsOf(path);
    const allowed = [`read=${folder}`, `write=${folder}`, `read=${other.folder}`];
    const outcome = inChild(
      async (nd) => {
        const { OLD, OTHER } = process.env;
        await nd.io.writeNpy(OLD, [1]);
        nd.save(OLD, (await nd.io.readNpy(OLD)).add(1));
        await nd.io.writeCsv(`${OLD}.csv`, [[3]]);
        nd.savez(`${OLD}.npz`, [4]);
        const { code, message } = await nd.io.writeNpy(OTHER, [5]).catch((error) => error);
        return [code, message, process.env.LIBC];
      },
      {
        flags: [...flags, '--allow-addons', ...allowed.map((each) => `--allow-fs-${each}${sep}*`)],
        env: { OLD: path, OTHER: other.path },
      },
    );
    expect(outcome).toEqual([
      'ERR_ACCESS_DENIED',
      expect.stringContaining(`'${other.path}' needs --allow-fs-read and --allow-fs-write`),
      process.env.LIBC ?? null,
    ]);
    expect([nd.load(path).item(), rightsOf(path)]).toEqual([2, before]);
    expect(fs.readdirSync(folder).sort()).toEqual(['a.npy', 'a.npy.csv', 'a.npy.npz']);
    expect(fs.readdirSync(other.folder)).toEqual(['a.npy']);
  });

  test('an import that is refused names the flag', () => {
    expect(() => inChild(() => 0, { flags })).toThrow(/Start Node with --allow-addons/);
  });
});
