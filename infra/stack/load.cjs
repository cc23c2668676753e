// For osls run by hand in a checkout. It reads variables from CommonJS only, so this loads the TypeScript for it.
const { pathToFileURL } = require('node:url');

module.exports = async ({ resolveVariable }) => {
  const { tsImport } = await import('tsx/esm/api');
  const { variablesOf } = await tsImport('./variables.ts', {
    parentURL: pathToFileURL(__filename).href,
    tsconfig: false,
  });
  return variablesOf(await resolveVariable('sls:stage'), process.env);
};
