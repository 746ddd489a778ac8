{ "sourceRoot": ".", "entryFile": "src/main", "compilerOptions": { "deleteOutDir": true } }
