import { readFileSync } from 'node:fs';
import { Ajv, type ValidateFunction } from 'ajv';
import type { Call } from '../../sandbox/serve.ts';

type Parameter = { name: string; in: string; required?: boolean; schema: object };
type Operation = { parameters?: Parameter[]; requestBody?: { content: Record<string, { schema: object }> } };
type Description = { paths: Record<string, Record<string, Operation>>; components: object };

/** NetApp's file puts a media type in `type` beside some `$ref`s, which JSON Schema does not allow. */
function dropInvalidType(this: object, key: string, value: unknown): unknown {
  return key === 'type' && '$ref' in this ? undefined : value;
}

class RequestChecker {
  private readonly paths: Description['paths'];
  private readonly templates: [path: string, parts: string[]][];
  private readonly ajv = new Ajv({
    strict: false,
    allErrors: true,
    validateFormats: false,
    validateSchema: false,
    // The file's patterns have escapes that Unicode mode rejects.
    unicodeRegExp: false,
  });
  private readonly validators = new Map<object, ValidateFunction>();

  constructor(file: string) {
    const { paths, components }: Description = JSON.parse(readFileSync(file, 'utf8'), dropInvalidType);
    this.paths = paths;
    this.templates = Object.keys(paths).map((path) => [path, path.split('/')]);
    this.ajv.addSchema({ components }, 'astra');
  }

  problems(call: Call): string[] {
    const segments = call.url.pathname.split('/');
    const [template] =
      this.templates.find(
        ([, parts]) =>
          parts.length === segments.length && parts.every((part, i) => part[0] === '{' || part === segments[i]),
      ) ?? [];
    if (!template) return [`there is no path ${call.url.pathname}`];
    const operation = this.paths[template]?.[call.method.toLowerCase()];
    if (!operation) return [`${template} has no method ${call.method}`];
    const ids = template
      .split('/')
      .flatMap((part, i): [string, string][] => (part[0] === '{' ? [[part.slice(1, -1), segments[i] ?? '']] : []));
    return [
      ...this.parameterProblems(operation, 'path', ids),
      ...this.parameterProblems(operation, 'query', [...call.url.searchParams]),
      ...this.bodyProblems(operation, call),
    ];
  }

  private parameterProblems({ parameters = [] }: Operation, place: string, given: [string, string][]): string[] {
    return given.flatMap(([name, value], index) => {
      const what = `${place} parameter ${name}`;
      const declared = parameters.find((parameter) => parameter.in === place && parameter.name === name);
      if (!declared) return [`${what} is not supported`];
      if (given.findIndex(([other]) => other === name) < index) return [`${what} is repeated`];
      return this.violations(declared.schema, value, what);
    });
  }

  private bodyProblems({ requestBody }: Operation, { headers, body }: Call): string[] {
    if (!requestBody) return body.length > 0 ? ['no body is expected'] : [];
    const contentType = headers['content-type']?.split(';')[0]?.trim() ?? 'absent';
    const schema = requestBody.content[contentType]?.schema;
    if (!schema) return [`content type ${contentType} is not ${Object.keys(requestBody.content).join(' or ')}`];
    let value: unknown;
    try {
      value = JSON.parse(body.toString());
    } catch {
      return ['body is not JSON'];
    }
    return this.violations(schema, value, 'body');
  }

  private violations(schema: object, value: unknown, what: string): string[] {
    const validate =
      this.validators.get(schema) ??
      this.ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/components/', '"astra#/components/')));
    this.validators.set(schema, validate);
    if (validate(value)) return [];
    return (validate.errors ?? []).map(({ instancePath, message, params }) =>
      `${what}${instancePath} ${message} ${params.additionalProperty ?? ''}`.trim(),
    );
  }
}

function checkerOf(file: string): { problems(call: Call): string[] } {
  let checker: RequestChecker | undefined;
  // Most calls are the same few reads.
  const soundReads = new Set<string>();
  return {
    problems(call) {
      const read = call.method === 'GET' && call.body.length === 0 && call.url.pathname + call.url.search;
      if (read && soundReads.has(read)) return [];
      checker ??= new RequestChecker(file);
      const problems = checker.problems(call);
      if (read && problems.length === 0) soundReads.add(read);
      return problems.map((problem) => `${call.name}: ${problem}`);
    },
  };
}

/** Checks a recorded request against NetApp's OpenAPI file. Undefined unless `ASTRA_OPENAPI` names that file. */
export const openapi: { problems(call: Call): string[] } | undefined = process.env.ASTRA_OPENAPI
  ? checkerOf(process.env.ASTRA_OPENAPI)
  : undefined;
