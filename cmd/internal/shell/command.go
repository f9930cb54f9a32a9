package shell

import "fmt"

// Command is a command line under construction.
type Command []string

// AddFlag appends a flag unless its value is zero.
func AddFlag[T comparable](c *Command, name string, value T) {
	var zero T
	if value != zero {
		*c = append(*c, "--"+name, fmt.Sprint(value))
	}
}

// SwitchOff appends --name=false unless on is set.
func (c *Command) SwitchOff(name string, on bool) {
	if !on {
		*c = append(*c, "--"+name+"=false")
	}
}
