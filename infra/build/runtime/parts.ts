import { compileFunction } from 'node:vm';

type Module = { exports: unknown };
type Require = (name: string) => unknown;

/** `share` lets the parts require what the main code has already evaluated. */
type Main = (module: Module, require: Require, share: (exports: Record<string, unknown>) => void) => void;

/** A function whose body is one comment, which V8 passes over faster than a string. */
type Carrier = () => void;

/** Runs the main code of a bundle with a `require` that also finds its parts: JSON, or code that is deflated and in base64. */
export function start(main: Main, parts: Record<string, Carrier>, module: Module, requireBuiltIn: Require): void {
  const loaded = new Map<string, Module>();

  function load(name: string): unknown {
    const known = loaded.get(name);
    if (known) return known.exports;
    const source = parts[name]?.toString();
    if (source === undefined) return requireBuiltIn(name);
    const packed = source.slice(source.indexOf('/*') + 2, source.lastIndexOf('*/'));
    if (name.endsWith('.json')) return JSON.parse(packed);
    const part = { exports: {} };
    // Entered first, since parts may require each other.
    loaded.set(name, part);
    try {
      const code = process.getBuiltinModule('node:zlib').inflateRawSync(Buffer.from(packed, 'base64')).toString();
      compileFunction(code, ['module', 'require'], { filename: name })(part, load);
    } catch (error) {
      loaded.delete(name);
      throw error;
    }
    return part.exports;
  }

  main(module, load, (shared) => {
    for (const [name, exports] of Object.entries(shared)) loaded.set(name, { exports });
  });
}
