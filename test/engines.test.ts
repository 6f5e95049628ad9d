import { readFileSync } from 'node:fs';
import semver from 'semver';

const read = (file) => JSON.parse(readFileSync(new URL(`../${file}`, import.meta.url), 'utf8'));

test('each Node.js that package.json admits suits all that builds and runs Gatefold', () => {
  const { node } = read('package.json').engines;
  const oldest = node.split('||').map((range) => semver.minVersion(range).version);
  // The first releases of later majors matter too: a range such as ">=20.19" admits 21.0 and 22.0.
  const majors = [21, 22, 23, 24, 25].map((major) => `${major}.0.0`);
  const admitted = [...oldest, ...majors].filter((version) => semver.satisfies(version, node));
  const needed = Object.entries(read('package-lock.json').packages).filter(
    ([path, { dev, engines }]) =>
      engines?.node && (!dev || /^node_modules\/(vite|rolldown|typescript)$/.test(path)),
  );
  const refusals = needed.flatMap(([path, { engines }]) =>
    admitted
      .filter((version) => !semver.satisfies(version, engines.node))
      .map((version) => `${path}: ${version}`),
  );
  expect(refusals).toEqual([]);
});
