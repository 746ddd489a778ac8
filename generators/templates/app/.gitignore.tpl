/node_modules
/dist/
/data/
/coverage/
/.env
/.purlin/backups/
/.purlin/journal.json
