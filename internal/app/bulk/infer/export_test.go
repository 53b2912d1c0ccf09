package infer

// These end what a column is taken for.
const Truth, Number = string(truth), string(number)
