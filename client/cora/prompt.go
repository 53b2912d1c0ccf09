package cora

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora"
)

// promptTimeout is how long a prompt waits for the addresses, which it can do without.
const promptTimeout = 5 * time.Second

// SignInPrompt implements client.Prompter.
func (c *Client) SignInPrompt(ctx context.Context) client.SignInPrompt {
	if c.options.Auth != Browser {
		return client.SignInPrompt{Secret: cmp.Or(c.options.Auth.secretName(), "secret")}
	}
	ctx, cancel := context.WithTimeout(ctx, promptTimeout)
	defer cancel()
	where := "Sign in with a browser, at your institution's login address for " + c.http.Host() + "."
	if addresses := c.webLogins(ctx); len(addresses) > 0 {
		where = "Sign in with a browser, at your institution's address:\n  " + strings.Join(addresses, "\n  ")
	}
	return client.SignInPrompt{
		Secret:      Browser.secretName(),
		WithoutUser: true,
		Instructions: where + "\nThen paste the source of the page that you end on (ctrl+u shows it).\n" +
			`The page's line "token: …" also works, but only for ten minutes.`,
	}
}

// webLogins lists the institutions with their addresses, which are only shown and never requested.
func (c *Client) webLogins(ctx context.Context) []string {
	addresses := map[string]string{}
	for _, login := range c.listAsGuest(ctx, "login") {
		address := login.Member("url").Text()
		if kind, _ := login.Attr("type"); kind == "webRedirect" && (strings.HasPrefix(address, "https://") || strings.HasPrefix(address, "http://")) {
			addresses[cora.InfoOf(login).ID] = address
		}
	}
	units := c.listAsGuest(ctx, "loginUnit")
	lines := make([]string, len(units))
	var group errgroup.Group
	group.SetLimit(maxParallel)
	for i, unit := range units {
		if address := addresses[linkedID(unit.Member("loginInfo", "login"))]; address != "" {
			group.Go(func() error {
				name := c.textAsGuest(ctx, linkedID(unit.Member("loginInfo", "loginDescription")))
				lines[i] = text.Visible(cmp.Or(name, cora.InfoOf(unit).ID) + ": " + address)
				return nil
			})
		}
	}
	_ = group.Wait() // none of them fails
	slices.Sort(lines)
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (c *Client) listAsGuest(ctx context.Context, recordType string) []*record.Node {
	got, err := c.send(ctx, fetching(typePath(recordType), listJSON), guest)
	if err != nil {
		return nil
	}
	var contents []*record.Node
	for _, entry := range parse(got.Reply).Member("dataList", "data").Children() {
		if found, ok := readEnvelope(entry); ok {
			contents = append(contents, found.content)
		}
	}
	return contents
}

func (c *Client) textAsGuest(ctx context.Context, id string) string {
	path, err := c.recordPath("text/" + id)
	if err != nil {
		return ""
	}
	got, err := c.send(ctx, fetching(path, recordJSON), guest)
	if err != nil {
		return ""
	}
	found, _ := readEnvelope(parse(got.Reply))
	in := func(language string) string {
		return found.content.At(record.Path{"textPart[lang=" + language + "]", "text"}).Text()
	}
	return cmp.Or(in(cmp.Or(*c.language.Load(), "en")), in("sv"))
}
