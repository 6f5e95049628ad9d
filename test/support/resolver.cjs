const { join } = process.getBuiltinModule('node:path');

const [source, built] = ['src', 'dist'].map((folder) => join(__dirname, '../..', folder, '/'));

/**
 * An import of src/ gives the built file, so that a test, its worker threads and the commands that it starts all run
 * one build. The portal is built as a bundle, so a test of one of its modules reads the source.
 */
module.exports = (request, options) => {
  if (!/^\.\.?\/.*\.js$/.test(request) || options.basedir.includes('node_modules'))
    return options.defaultResolver(request, options);
  const path = join(options.basedir, request);
  const isBuilt = path.startsWith(source) && !path.startsWith(join(source, 'portal/'));
  return options.defaultResolver(isBuilt ? built + path.slice(source.length) : path.slice(0, -3), options);
};
