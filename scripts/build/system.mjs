// What the build needs from the machine: system packages, Python's pip and Node's headers.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { announce, BuildError, isInstalled, run, succeeds } from './shell.mjs';

/**
 * Installs Debian packages as root; anyone else is given the one command that would.
 * @param {string} purpose
 * @param {{ debian: string[], mac: string }} source
 */
export function installSystemPackages(purpose, { debian, mac }) {
  if (process.getuid?.() !== 0 || !isInstalled('apt-get')) {
    const command = process.platform === 'darwin' ? mac : `sudo apt-get install ${debian.join(' ')}`;
    throw new BuildError(`${purpose} is missing. Install it with: ${command}`);
  }
  announce(`installing ${debian.join(' ')}`);
  succeeds('apt-get', ['update', '-qq']);
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...debian], {
    DEBIAN_FRONTEND: 'noninteractive',
  });
}

export function ensureCompiler() {
  if (process.platform === 'win32') return; // node-gyp finds Visual Studio and explains its absence.
  if ((process.env.CXX || isInstalled('c++')) && isInstalled('make') && python()) return;
  installSystemPackages('A C++20 compiler, make or Python', {
    debian: ['g++', 'make', 'python3', 'python3-pip'],
    mac: 'xcode-select --install',
  });
}

export function ensureCmake() {
  if (!isInstalled('cmake')) installSystemPackages('CMake', { debian: ['cmake'], mac: 'brew install cmake' });
}

/** @returns {string | undefined} */
export function python() {
  return ['python3', 'python'].find(isInstalled);
}

/**
 * Unpacks the wheels of a requirements file into a folder; the machine's Python is left alone.
 * @param {string} requirements
 * @param {string} folder
 * @param {string[]} [flags]
 * @returns {boolean}
 */
export function pipInstall(requirements, folder, flags = []) {
  const interpreter = python();
  const args = ['-m', 'pip', 'install', '--quiet', '--no-deps', '--only-binary', ':all:', '--upgrade'];
  return (
    interpreter !== undefined &&
    succeeds(interpreter, [...args, ...flags, '--target', folder, '--requirement', requirements], {
      env: { PIP_ROOT_USER_ACTION: 'ignore', PIP_DISABLE_PIP_VERSION_CHECK: '1' },
    })
  );
}

/**
 * Points node-gyp at the headers installed with this Node, so that it downloads none.
 * @returns {NodeJS.ProcessEnv}
 */
export function nodeHeadersEnvironment() {
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const installed = existsSync(join(prefix, 'include', 'node', 'common.gypi'));
  return installed && !process.env.npm_config_nodedir ? { npm_config_nodedir: prefix } : {};
}
