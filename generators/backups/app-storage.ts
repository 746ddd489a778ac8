import type { INestApplication } from '@nestjs/common';
import { ModulesContainer, NestFactory } from '@nestjs/core';
import type { DataSource } from 'typeorm';
import { createApp } from '../../src/app/create-app.js';
import { chooseStorage } from '../../src/files/choose-storage.js';
import { FileStorage } from '../../src/files/file-storage.js';
import { Files } from '../../src/files/files.js';
import type { Settings } from '../../src/settings/settings.js';
import { messageOf } from '../../src/support/errors.js';
import { loadLastBuild } from '../app/build.js';

/** Where the app keeps its files. The app is started only if it provides a `FileStorage`, and once that is needed. */
export class AppStorage {
  /** Set when the app could not be asked for a storage of its own. */
  loadFailure?: string;
  private storage?: FileStorage;
  private app?: INestApplication;
  private readonly workingDirectory = process.cwd();

  constructor(
    private readonly settings: Settings,
    private readonly dataSource: DataSource,
  ) {}

  async open(): Promise<FileStorage> {
    this.storage ??= await this.ownStorage().catch((error: unknown) => {
      this.loadFailure = `The app could not be loaded, so a FileStorage of its own was not used: ${messageOf(error)}`;
      return undefined;
    });
    return (this.storage ??= chooseStorage(this.settings, this.dataSource));
  }

  async close(): Promise<void> {
    await this.app?.close();
    process.chdir(this.workingDirectory);
  }

  private async ownStorage(): Promise<FileStorage | undefined> {
    // An app finds its .env from the working directory.
    process.chdir(this.settings.root);
    const module = await loadLastBuild(this.settings.root);
    // A preview lists the providers, and makes none of them.
    const preview = await NestFactory.createApplicationContext(module, {
      preview: true,
      logger: false,
      abortOnError: false,
    });
    if (![...preview.get(ModulesContainer).values()].some(({ providers }) => providers.has(FileStorage)))
      return undefined;
    this.app = await createApp(module);
    return this.app.get(Files).storage;
  }
}

/** False when `from` has no such file. What `to` had under that id is replaced. */
export async function copyFile(id: string, from: FileStorage, to: FileStorage): Promise<boolean> {
  const content = await from.read(id);
  if (!content) return false;
  try {
    // The stream may fail before it is read. Reading it then fails too.
    content.on('error', () => undefined);
    await to.delete(id);
    await to.write(id, content);
    return true;
  } finally {
    content.destroy();
  }
}
