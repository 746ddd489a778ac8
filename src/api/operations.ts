import { allowedFields } from '../binding/allow-list.js';
import { periods } from '../locale/periods.js';
import { parametersOf } from '../context/parameters.js';
import { enterableFields } from '../records/access/fields.js';
import { listFieldsOf } from '../records/reading.js';
import { transitionOf } from '../records/rules/steps.js';
import { hasPeriods, kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { titleOf, type Action } from '../routing/action.js';
import { PathPattern } from '../routing/path-pattern.js';
import { humanize } from '../support/words.js';
import { inputSchema, keySchema, pageSchema, valueSchema, type Schema } from './schemas.js';

export interface Parameter {
  in: 'path' | 'query' | 'header';
  name: string;
  schema: Schema;
  description?: string;
}

export interface Answer {
  description: string;
  content?: Record<string, { schema: Schema }>;
  headers?: Record<string, { schema: Schema }>;
}

export interface Operation {
  summary: string;
  parameters: Parameter[];
  body?: Schema;
  answers: Record<string, Answer>;
}

const TEXT = { type: 'string' };
const ETAG = { ETag: { schema: TEXT } };

/** What an action takes and gives, as its parameters and its method tell. `refer` gives a model's schema. */
export function operationOf(action: Action, refer: (model: ModelMetadata) => Schema): Operation {
  const sources = parametersOf(action);
  const shows = sources.find((source) => source.shows)?.shows;
  const binds = sources.find((source) => source.binds)?.binds;
  const type = (binds ?? shows)?.type;
  const model = type && ModelMetadata.of(type);
  const operation: Operation = {
    summary: humanize(action.name),
    parameters: new PathPattern(action.paths[0]).names.map((name) => ({
      in: 'path',
      name,
      schema: name === 'id' && model?.isEntity ? keySchema(model) : TEXT,
    })),
    answers: { default: problem('A refusal or a failure.') },
  };
  const { parameters, answers } = operation;
  if (parameters.length > 0) answers[404] = problem('There is no such record.');
  if (!model?.isEntity) return operation;

  const record = (description: string, headers: Answer['headers'] = ETAG): Answer => ({
    ...json(description, refer(model)),
    headers,
  });
  if (binds) {
    const name = sources.find(({ uses }) => uses?.transition !== undefined)?.uses?.transition;
    const transition = name === undefined ? undefined : transitionOf(model, name);
    if (transition) operation.summary = transition.label;
    const fields = enterableFields(model, allowedFields(model, binds.fields, titleOf(action))).filter(
      ({ isKey }) => binds.isNew || !isKey,
    );
    if (fields.length > 0) {
      operation.body = inputSchema(model.type, fields, binds.isNew);
      const asks = transition?.asks.filter((name) => fields.some((field) => field.name === name)) ?? [];
      if (asks.length > 0) operation.body.required = asks;
      answers[422] = problem('The values break a rule. See "errors".');
    }
    answers[409] = problem(
      (model.workflow ?? model.archiveField) && !binds.isNew
        ? "The record's state or other records stand in the way, or the record changed meanwhile."
        : 'Other records stand in the way, or the record changed meanwhile.',
    );
    if (binds.isNew) answers[201] = record('The new record.', { ...ETAG, Location: { schema: TEXT } });
    else {
      parameters.push({
        in: 'header',
        name: 'If-Match',
        schema: TEXT,
        description: 'The ETag that you read.',
      });
      answers[412] = problem('The record has changed since you read it.');
      if (action.method === 'DELETE') answers[204] = { description: 'Deleted.' };
      else answers[200] = record('The record as it is now.');
    }
  } else if (shows?.as === 'list') {
    parameters.push(...gridParameters(model, shows.fields));
    answers[200] = json('One page of the list.', pageSchema(refer(model)));
  } else {
    parameters.push({ in: 'header', name: 'If-None-Match', schema: TEXT });
    answers[200] = record('The record.');
    answers[304] = { description: 'The record has not changed.' };
  }
  return operation;
}

export function problem(description: string): Answer {
  return {
    description,
    content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem.v1' } } },
  };
}

function json(description: string, schema: Schema): Answer {
  return { description, content: { 'application/json': { schema } } };
}

function gridParameters(model: ModelMetadata, names?: readonly string[]): Parameter[] {
  const fields = listFieldsOf(model, names);
  const filters = fields.flatMap((field) => {
    const value = valueSchema(field);
    const byEnding = {
      '': value,
      ...(kinds[field.kind].ranged && { '.from': value, '.to': value }),
      ...(hasPeriods(field) && { '.period': { ...TEXT, enum: [...periods.keys()] } }),
      ...((!field.required || kinds[field.kind].list) && !field.isKey && { '.none': { type: 'boolean' } }),
    };
    return Object.entries<Schema>(byEnding).map(([end, schema]): [string, Schema] => [
      `filter.${field.name}${end}`,
      schema,
    ]);
  });
  const common = {
    page: { type: 'integer', minimum: 1 },
    size: { type: 'integer', minimum: 1 },
    sort: { ...TEXT, enum: fields.map(({ name }) => name) },
    dir: { ...TEXT, enum: ['asc', 'desc'] },
    q: TEXT,
    ...(model.archiveField && { archived: { ...TEXT, enum: ['only', 'also'] } }),
  };
  return [...Object.entries(common), ...filters].map(([name, schema]) => ({ in: 'query', name, schema }));
}
