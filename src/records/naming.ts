import { DataSource } from 'typeorm';
import type { ModelMetadata } from '../model/model-metadata.js';
import { currentRequest } from '../support/current-request.js';
import { Screens } from '../support/screens.js';

type MayName = (model: ModelMetadata, record: object) => Promise<boolean>;

const tests = new WeakMap<DataSource, MayName>();

/** A model may be guarded by its controller alone, and a message about another record must not name its records then. */
export function limitNaming(dataSource: DataSource, mayName: MayName): void {
  tests.set(dataSource, mayName);
}

export async function nameableAmong(
  dataSource: DataSource,
  model: ModelMetadata,
  records: object[],
): Promise<object[]> {
  const mayName = tests.get(dataSource);
  if (!mayName) return records;
  const nameable = [];
  for (const record of records) if (await mayName(model, record)) nameable.push(record);
  return nameable;
}

/**
 * Those whose page the user of this request may open, in an app that has `lookUpDetails`.
 * Of any other, a choice tells the name and no more.
 */
export async function openToActor(model: ModelMetadata, records: object[]): Promise<object[]> {
  const services = currentRequest.getStore()?.services;
  if (services?.find(Screens)?.lookUpDetails === false) return [];
  const dataSource = services?.find(DataSource);
  return dataSource ? nameableAmong(dataSource, model, records) : records;
}
