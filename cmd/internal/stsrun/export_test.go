package stsrun

import "io"

// Pipe is a source of unknown length.
func Pipe(reader io.Reader) *Source { return &Source{name: "pipe", reader: reader, mayWait: true} }
