package slurm

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
)

// refusedOptions are the options of sbatch that submit cannot pass on, with what to do instead.
var refusedOptions = map[string]string{
	"array":         "use --shards and --max-running",
	"cpus-per-task": "give --cpus-per-task to submit itself",
	"ntasks":        "each job is one task; use --cpus-per-task for more threads",
	"job-name":      "submit finds its jobs again by their name; use --sbatch=--comment=TEXT",
	"chdir":         "the jobs run in the folder that submit runs in",
	"wrap":          "put the command after --",
	"quiet":         "submit needs the job numbers that it hides",
	"test-only":     "use --dry-run",
	"help":          "it queues nothing",
	"usage":         "it queues nothing",
	"version":       "it queues nothing",
}

// handledOptions are those that submit looks for. Like sbatch, it takes the start of a name for the name.
var handledOptions = []string{"account", "clusters", "dependency", "mem", "partition", "time", "wait"}

// optionName returns the full name of an option that matters to submit, and otherwise the name as given.
func optionName(option string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(option, "--"), "=")
	for _, known := range slices.Concat(handledOptions, slices.Sorted(maps.Keys(refusedOptions))) {
		if strings.HasPrefix(known, name) {
			return known
		}
	}
	return name
}

// CheckOptions refuses whatever sbatch or submit would silently override, and whatever would leave the jobs half queued.
func CheckOptions(options []string) error {
	var seen []string
	for _, option := range options {
		if !strings.HasPrefix(option, "--") || option == "--" {
			return fmt.Errorf("--sbatch takes one long option with its value, such as --sbatch=--qos=long, not %q", option)
		}
		name := optionName(option)
		if instead, refused := refusedOptions[name]; refused {
			return fmt.Errorf("--%s cannot be passed to sbatch: %s", name, instead)
		}
		if slices.Contains(seen, name) && slices.Contains(handledOptions, name) {
			return fmt.Errorf("--%s is given twice, and sbatch would ignore the first: give it once", name)
		}
		seen = append(seen, name)
	}
	return nil
}

// optionsWithout returns the user's options, less the named ones.
func (s Submission) optionsWithout(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(s.Options), func(option string) bool { return slices.Contains(names, optionName(option)) })
}

// clusters is the value of --clusters, from the options or else as sbatch takes it from the environment.
func (s Submission) clusters() string {
	for _, option := range s.Options {
		if _, value, _ := strings.Cut(option, "="); optionName(option) == "clusters" {
			return value
		}
	}
	return cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
}

// ignoredVariables would make an array of the merge, or hold the merge back until the array has ended.
var ignoredVariables = []string{"SBATCH_ARRAY_INX", "SBATCH_WAIT"}

// environment is for a Slurm command. squeue gets none of the variables that would hide jobs from it.
func environment(program string) []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(ignoredVariables, name) || program == "squeue" && (strings.HasPrefix(name, "SQUEUE_") || name == "SLURM_CLUSTERS")
	})
}
