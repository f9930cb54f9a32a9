package report_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/report/evalreport"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/cmd/internal/report/stsreport"
	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
	"github.com/drtsearch/drtsearch/search"
	"github.com/drtsearch/drtsearch/sts"
)

var screenshots = flag.String("screenshots", "", "save the pages as PNG files in this `folder`")

const hostileName = `<script>document.title="ran"</script><img src=x>.bin`

func searchPage(ctx context.Context) []byte {
	config := search.DefaultConfig(must.Get(ciphers.Lookup("salsa20")))
	config.Islands, config.Generations, config.Finalists, config.Samples, config.Checks = 2, 4, 3, 1<<12, false
	result := must.Get(search.Run(ctx, config, search.Options{}))
	for _, rows := range [][]search.Row{result.Recommended, result.Baselines} {
		for i := range rows {
			rows[i].Cost = &search.Cost{RelativeSpeed: 1 - float64(i)/10, TimeToClean: 1}
		}
	}
	return must.Get(searchreport.Page(ctx, result, 2))
}

func evalPage(ctx context.Context) []byte {
	rabbit := must.Get(ciphers.Lookup("rabbit"))
	config := search.DefaultEvalConfig(rabbit, must.Get(rabbit.ParseParams("paper")))
	config.Samples, config.Rounds = 1<<12, 2
	return must.Get(evalreport.Page(ctx, must.Get(search.Evaluate(ctx, config, search.Options{})), 2))
}

func stsPage(ctx context.Context) []byte {
	data := io.Reader(rand.NewChaCha8([32]byte{}))
	suite := must.Get(sts.Run(ctx, data, sts.DefaultConfig(), sts.Options{Length: 1 << 20, Sequences: 10}))
	return must.Get(stsreport.Report{Result: stsrun.Result{Report: suite, Source: hostileName, Input: "binary"}}.Page())
}

type rendering struct {
	Title, Text                   string
	Images, Broken, Tables, Loads int
	Overflow                      int
}

const inspect = `({
	Title: document.title, Text: document.body.innerText,
	Images: document.images.length,
	Broken: [...document.images].filter(i => i.naturalWidth == 0 || i.width < 200).length,
	Tables: document.querySelectorAll("table").length,
	Loads: document.scripts.length + document.querySelectorAll("[href], [src]:not([src^='data:'])").length,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
})`

func newBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(needs.Program(t, "chromium")), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

func TestPagesInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	browser := newBrowser(t)
	for _, page := range []struct {
		name           string
		html           []byte
		title, phrase  string
		images, tables int
	}{
		// The costs of 2 attacks, 2 charts of bias, 3 sets × 5 rounds, convergence and speed.
		{"search", searchPage(t.Context()), "Salsa20: the best set found is", "drtsearch search --cipher salsa20 --seed 1", 2 + 2 + 15 + 2, 3},
		// 3 forms × (2 charts, 2 sets × 2 rounds).
		{"eval", evalPage(t.Context()), "Rabbit with 4:12,11:5,3:5,3:13", "original, round 2: no bias seen", 3 * (2 + 4), 3},
		{"sts", stsPage(t.Context()), hostileName, hostileName, 1 + 15, 1},
	} {
		path := filepath.Join(t.TempDir(), "page.html")
		if err := os.WriteFile(path, page.html, 0o600); err != nil {
			t.Fatal(err)
		}
		for _, width := range []int64{1280, 375} {
			must.Get(chromedp.Run(browser, chromedp.EmulateViewport(width, 800)))
			must.Get(chromedp.Run(browser, chromedp.Navigate("file://"+filepath.ToSlash(path))))
			got := must.Get(chromedp.Run(browser, chromedp.Evaluate[rendering](inspect)))
			if !strings.Contains(got.Title, page.title) || !strings.Contains(got.Text, page.phrase) ||
				got.Images != page.images || got.Tables < page.tables || got.Broken+got.Loads+got.Overflow != 0 {
				t.Errorf("%s at %d pixels: %+v", page.name, width, got)
			}
			if *screenshots != "" {
				picture := must.Get(chromedp.Run(browser, chromedp.FullScreenshot(100)))
				if err := os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", page.name, width)), picture, 0o666); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}
