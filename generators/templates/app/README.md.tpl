# <%= title %>

A Purlin app. It needs Node 20.19 or later.

```sh
npm install
npm run dev    # http://127.0.0.1:3000
```

## Add a model

Write a class in `areas/<area>/models/`, or let Purlin start it. Then scaffold it, and do so again whenever it changes: your edits to the generated files are kept.

```sh
npx purlin generate model Product name:string price:decimal --area shop
npx purlin scaffold Product
```

## Scripts

| Command | What it does |
| --- | --- |
| `npm run dev` | Builds, migrates and serves, and does so again after each change |
| `npm start` | Builds, migrates and serves |
| `npm test` | Runs the tests |
| `npm run typecheck`, `npm run lint` | Check the code and the tests |
| `npm run build`, `npx purlin migrate`, `npm run start:prod` | Deploy. Production needs `APP_SECRET` |

Settings come from the environment or from `.env`. Commit `.purlin/`, which the scaffolder merges with<% if purlin.startsWith("file:vendor/") %>, and `vendor/`, which holds this app's Purlin<% endif %>.
