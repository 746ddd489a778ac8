import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';

interface Answer {
  content?: Record<string, { schema: object }>;
  headers?: object;
}

export interface Operation {
  responses: Record<string, Answer>;
  requestBody?: Answer;
  parameters: { name: string }[];
  security?: unknown;
}

export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, object> };
}

/** Holds real exchanges to an OpenAPI document. */
export class Contract {
  private readonly ajv = new Ajv({
    formats: { decimal: true },
    keywords: ['components'],
    validateSchema: false,
  });

  constructor(readonly document: OpenApiDocument) {
    addFormats.default(this.ajv);
  }

  /** Throws unless the document has this answer for this operation, and allows a body that was accepted. */
  check(
    method: string,
    url: string,
    sent: unknown,
    { status, headers }: Pick<Response, 'status' | 'headers'>,
    text: string,
  ) {
    const path = url.split('?')[0];
    const template = Object.keys(this.document.paths).find((each) =>
      new RegExp(`^${each.replace('{id}', '[^/]+')}$`).test(path),
    );
    const { responses, requestBody } = this.document.paths[template!][method.toLowerCase()];
    const answer = responses[status] ?? (status >= 400 ? responses.default : undefined);
    if (!answer) throw new Error(`The document has no ${status} for ${method} ${template}.`);
    expect(Object.keys(answer.headers ?? {}).filter((name) => !headers.has(name))).toEqual([]);
    if (answer.content)
      this.validate(answer.content[headers.get('content-type')!.split(';')[0]].schema, JSON.parse(text));
    else expect(text).toBe('');
    if (sent !== undefined && status < 300)
      this.validate(requestBody!.content!['application/json'].schema, sent);
  }

  validate(schema: object, value: unknown) {
    const validate = this.ajv.compile({ ...schema, components: this.document.components });
    if (!validate(value))
      throw new Error(`${this.ajv.errorsText(validate.errors)} in ${JSON.stringify(value)}`);
  }
}
