const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout } = require('node:timers');

const START_TIMEOUT_MS = 60_000;

/** Runs a command until `use` is done with the server, which gets its URL and what it printed. */
async function withServer(command, args, cwd, use, env = {}) {
  const { PATH, HOME } = process.env;
  // In a group of its own, because npx does not pass signals on through its shell.
  const child = spawn(command, args, {
    cwd,
    env: { PATH, HOME, PORT: '0', ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let running = true;
  const closed = once(child, 'close').finally(() => (running = false));
  let output = '';
  try {
    const url = await new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`The server did not start:\n${output}`));
      setTimeout(fail, START_TIMEOUT_MS).unref();
      closed.then(fail, reject);
      child.stdout.setEncoding('utf8').on('data', (text) => {
        const match = /listening on (http:\S+)\n/.exec((output += text));
        if (match) resolve(match[1]);
      });
    });
    await use(url, output);
  } finally {
    if (running) process.kill(-child.pid, 'SIGTERM');
    await closed;
  }
}

module.exports = { withServer };
