// Runs the osls executable once for each message, with that message's arguments, folder and variables.
const [node, , executable] = process.argv;

/** What osls evaluates for each run: its entry points, and what remembers the command line. */
const FOR_EACH_RUN = /osls[\\/](bin|scripts|lib[\\/]cli)[\\/]/;

let printed = '';
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (text) => {
    printed += text;
    return true;
  };
}

process.setMaxListeners(0);
process.on('disconnect', () => process.exit());
process.on('message', ({ args, cwd, env }) => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  Object.assign(process, { argv: [node, executable, ...args], exitCode: 0 });
  process.chdir(cwd);
  for (const path of Object.keys(require.cache)) if (FOR_EACH_RUN.test(path)) delete require.cache[path];
  printed = '';

  // A run is over where a process of its own would end.
  process.channel.unref();
  process.once('beforeExit', () => {
    process.channel.ref();
    process.chdir(__dirname);
    process.send({ printed, status: process.exitCode });
  });
  require(executable);
});
