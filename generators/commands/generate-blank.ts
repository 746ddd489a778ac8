import { migrationFlags } from '../migrations/flags.js';
import { defineCommand } from './command.js';
import { accessOptions, areaOption, textOption, writeOptions } from './options.js';

const name = { type: 'string', demandOption: true } as const;

export const area = defineCommand({
  usage: 'area <name>',
  summary: 'Add an area to the app',
  examples: [['generate area back-office', 'areas/back-office/, at /back-office']],
  options: (cli) => cli.positional('name', name).options({ 'dry-run': writeOptions['dry-run'] }),
  async run({ name, ...options }) {
    await (await import('../generate/area.js')).generateArea(name, options);
  },
});

export const model = defineCommand({
  usage: 'model <name> [properties..]',
  summary: 'Write a model class',
  examples: [
    ['generate model Product name:string:80:unique price:decimal --area shop', 'With a length and a rule'],
    ['generate model Product category:Category tags:Tag:many', 'With relations'],
    ['generate model Task state:open,done due:date:optional', 'With a choice and an optional day'],
  ],
  options: (cli) =>
    cli
      .positional('name', name)
      .positional('properties', { type: 'string', array: true, describe: 'Each is name:type:modifier...' })
      .options({ area: areaOption, 'dry-run': writeOptions['dry-run'] }),
  async run({ name, properties = [], ...options }) {
    await (await import('../generate/model.js')).generateModel(name, properties, options);
  },
});

export const controller = defineCommand({
  usage: 'controller <name> [actions..]',
  summary: 'Write a controller and its views',
  examples: [
    ['generate controller Reports sales stock --area shop', 'With the actions index, sales and stock'],
    ['generate controller Tickets --template actions', 'With empty actions to create, edit and delete'],
    ['generate controller Catalog --model Product', 'Working pages for a model, through its repository'],
    ['generate controller Products --template direct', 'The same, with TypeORM directly'],
  ],
  options: (cli) =>
    migrationFlags(cli)
      .positional('name', name)
      .positional('actions', { type: 'string', array: true, describe: 'For the empty template' })
      .options({
        template: textOption(
          'empty, actions, direct or repository; by default empty, or repository with --model',
        ),
        model: textOption("For direct and repository; by default the name's singular"),
        area: areaOption,
        ...accessOptions,
        ...writeOptions,
      }),
  async run({ name, actions = [], ...options }) {
    await (await import('../generate/controller.js')).generateController(name, actions, options);
  },
});

export const view = defineCommand({
  usage: 'view <name>',
  summary: 'Write a view, or all the views of a model',
  examples: [
    ['generate view reports/sales --area shop', 'An empty view for ReportsController'],
    ['generate view reports/stock --model Product --template index', 'A list of products'],
    ['generate view Product', "The six views of the model's pages"],
  ],
  options: (cli) =>
    cli.positional('name', { ...name, describe: 'controller/view, or a model' }).options({
      model: textOption('The model that it shows'),
      template: textOption(
        "With --model: index, details, new, edit, delete or _form; by default the view's name",
      ),
      area: areaOption,
      ...writeOptions,
    }),
  async run({ name, ...options }) {
    await (await import('../generate/view.js')).generateView(name, options);
  },
});
