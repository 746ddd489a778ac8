package-lock.json
.purlin/
