{ "singleQuote": true, "printWidth": 110 }
