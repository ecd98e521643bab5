// For a bundler, which cannot follow the peers that required.cjs expects to be absent.
require('./smoke.cjs')(require('ndlane'));
