// SciPy in a child process, installed on first use.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BuildError, root } from '../scripts/build/shell.mjs';
import { whenChanged } from '../scripts/build/stamp.mjs';
import { pipInstall, python } from '../scripts/build/system.mjs';

const REQUIREMENTS = 'scripts/bench-requirements.txt';
const PACKAGES = '.cache/bench';

export class Scipy {
  #child;
  #answers;

  /** @param {number} threads */
  constructor(threads) {
    whenChanged('bench-tools', { inputs: [REQUIREMENTS], output: PACKAGES }, () => {
      if (!pipInstall(REQUIREMENTS, PACKAGES)) throw new BuildError('pip could not supply SciPy');
    });
    // Idle threads of the peer must not spin while we are timed.
    const env = {
      ...process.env,
      PYTHONPATH: join(root, PACKAGES),
      OPENBLAS_NUM_THREADS: String(threads),
      OPENBLAS_THREAD_TIMEOUT: '20',
    };
    this.#child = spawn(python() ?? 'python3', [join(root, 'bench/scipy_peer.py')], {
      env,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.#answers = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
  }

  /** @param {object} request See scipy_peer.py. */
  async ask(request) {
    this.#child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await this.#answers.next()).value);
  }

  /**
   * The part of a request that names a matrix.
   * @param {import('eigenforge').Matrix} a
   */
  share(a) {
    const path = join(root, PACKAGES, 'matrix.bin');
    writeFileSync(path, a.data);
    return { path, shape: [a.rows, a.cols] };
  }

  close() {
    this.#child.stdin.end();
  }
}
