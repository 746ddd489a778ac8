.git
.env
.purlin
coverage
data
dist
node_modules
test
