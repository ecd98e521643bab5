const { expect, test } = require('@jest/globals');
const arrow = require('apache-arrow');
const nd = require('ndlane');

require('./suite.cjs')(nd, { test, expect });
require('./peers.cjs')(nd, arrow, { test, expect });
