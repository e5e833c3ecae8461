// npm run build | build:cmake | build:prebuild
import { BuildError, main } from './build/shell.mjs';
import { buildPrebuild, buildWithCmake, buildWithGyp, compileTypeScript, installPackages } from './build/steps.mjs';

const [name = 'gyp', ...args] = process.argv.slice(2);
const builders = new Map([
  ['gyp', buildWithGyp],
  ['cmake', buildWithCmake],
  ['prebuild', buildPrebuild],
]);

await main(() => {
  const buildAddon = builders.get(name);
  if (!buildAddon) throw new BuildError(`unknown build "${name}"; use ${[...builders.keys()].join(', ')}`);
  installPackages();
  buildAddon(args);
  compileTypeScript();
});
