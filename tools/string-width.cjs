// Stands in for the string-width package in the bundle. yargs lays out a command's help on every run, and that
// package takes 70 ms to measure emoji and wide characters, of which the help has none.
module.exports = (text) => text.length;
