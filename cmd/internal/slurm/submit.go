package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
)

// Jobs holds Slurm's job numbers. Array is empty if only the merge was left.
type Jobs struct {
	Array, Merge string
}

// Script returns shell commands that do what Submit does.
func (p Plan) Script() string {
	lines := []string{"set -e", "unset " + strings.Join(ignoredVariables, " "), shell.Join("mkdir", "-p", p.LogDir())}
	merge := "sbatch " + shell.Join(p.mergeArgs()...)
	if len(p.Unfinished) > 0 {
		lines = append(lines, "array=$(sbatch "+shell.Join(p.arrayArgs()...)+")")
		merge += " " + dependency + `"${array%%;*}"`
		if p.clusters() != "" {
			merge += ` --clusters="${array#*;}"`
		}
	}
	return strings.Join(append(lines, merge), "\n") + "\n"
}

// Submit queues the plan's jobs, unless its folder is in use or has jobs that are still queued or running.
func (p Plan) Submit(ctx context.Context) (jobs Jobs, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return Jobs{}, errors.New("sbatch is not on the PATH; submit from a Slurm login node, or see the commands with --dry-run")
	}
	// The lock keeps two submissions apart, and shows now if the file system has no locks for the tasks.
	lock, err := journal.Lock(ctx, p.Dir)
	if err != nil {
		return Jobs{}, err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	if err := p.prepare(ctx); err != nil {
		return Jobs{}, err
	}
	merge := p.mergeArgs()
	if len(p.Unfinished) > 0 {
		var cluster string
		if jobs.Array, cluster, err = p.sbatch(ctx, p.arrayArgs()); err != nil {
			return Jobs{}, err
		}
		// Of several clusters Slurm picks one, and a dependency holds only there.
		if merge = append(merge, dependency+jobs.Array); p.clusters() != "" {
			merge = append(merge, "--clusters="+cmp.Or(cluster, p.clusters()))
		}
	}
	if jobs.Merge, _, err = p.sbatch(ctx, merge); err != nil && jobs.Array != "" {
		err = fmt.Errorf("the shards are queued as job %s, but their merge is not; submit again when they end: %w", jobs.Array, err)
	}
	return jobs, err
}

// prepare makes sure that the jobs can start.
func (p *Plan) prepare(ctx context.Context) (err error) {
	if err := p.checkQueue(ctx); err != nil {
		return err
	}
	dirs := []string{p.MergedDir()}
	for _, index := range p.Unfinished {
		dirs = append(dirs, p.shardDir(index))
	}
	for _, dir := range dirs {
		if _, err := os.Stat(dir); err != nil {
			continue
		}
		lock, err := journal.Lock(ctx, dir)
		if err != nil {
			return err
		}
		if err := lock.Unlock(); err != nil {
			return err
		}
	}
	if p.Program, err = p.keepProgram(); err != nil {
		return err
	}
	if p.Design != "" {
		kept := filepath.Join(p.Dir, ".drtsearch.design")
		if err := outfile.Replace(kept, kept+".tmp", []byte(p.Design), 0o666); err != nil {
			return err
		}
		p.Args = slices.Concat(p.Args, []string{"--design", kept})
	}
	// Slurm fails a job, with no message anywhere, if the folder of its log is missing.
	return os.MkdirAll(p.LogDir(), 0o777)
}

// With --parsable, sbatch prints the job's number and perhaps ";cluster". Some
// sites print a banner before it.
var jobLine = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?$`)

func (p Plan) sbatch(ctx context.Context, args []string) (job, cluster string, err error) {
	out, err := call(ctx, "sbatch", args...)
	if err != nil {
		if strings.Contains(err.Error(), "Invalid job array specification") {
			err = fmt.Errorf("%w\n--shards must be under the cluster's MaxArraySize; see: scontrol show config", err)
		}
		return "", "", err
	}
	match := jobLine.FindStringSubmatch(out)
	if match == nil {
		return "", "", fmt.Errorf("sbatch printed no job number (%q); if it queued a job, submit again when that ends", out)
	}
	if p.clusters() != "" {
		err = p.recordCluster(cmp.Or(match[2], p.clusters()))
	}
	return match[1], match[2], err
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = environment(program)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(string(exit.Stderr)))
	}
	return strings.TrimSpace(string(out)), err
}
