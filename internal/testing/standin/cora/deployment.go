package cora

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"net/http"
)

type deployment struct {
	XMLName            xml.Name       `json:"-" xml:"deploymentInfo"`
	ApplicationName    string         `json:"applicationName" xml:"applicationName"`
	DeploymentName     string         `json:"deploymentName" xml:"deploymentName"`
	CoraVersion        string         `json:"coraVersion" xml:"coraVersion"`
	HelmChartVersion   string         `json:"helmChartVersion" xml:"helmChartVersion"`
	ApplicationVersion string         `json:"applicationVersion" xml:"applicationVersion"`
	URLs               deploymentURLs `json:"urls" xml:"urls"`
	ExampleUsers       [0]struct{}    `json:"exampleUsers" xml:"-"`
}

type deploymentURLs struct {
	REST          string `json:"REST" xml:"REST"`
	AppTokenLogin string `json:"appTokenLogin" xml:"appTokenLogin"`
	PasswordLogin string `json:"passwordLogin" xml:"passwordLogin"`
	Record        string `json:"record" xml:"record"`
	RecordType    string `json:"recordType" xml:"recordType"`
	IIIF          string `json:"iiif" xml:"iiif"`
}

func (c *call) deploymentInfo() (reply, error) {
	const version = "0.0.0"
	base := c.base()
	if c.accepted == "text/html" {
		return reply{status: http.StatusTemporaryRedirect, location: base + "rest/index.html"}, nil
	}
	info := deployment{
		ApplicationName: "alvin", DeploymentName: "Test server",
		CoraVersion: version, HelmChartVersion: version, ApplicationVersion: version,
		URLs: deploymentURLs{
			REST: base + "rest/", AppTokenLogin: c.loginURL("apptoken"), PasswordLogin: c.loginURL("password"),
			Record: c.recordURL(""), RecordType: c.recordURL("recordType"), IIIF: base + "iiif/",
		},
	}
	if c.wantsJSON() {
		return c.send(json.Marshal(info))
	}
	text, err := xml.MarshalIndent(info, "", "\t")
	// encoding/xml cannot write an element that closes itself.
	return c.send(bytes.Replace(text, []byte("</urls>"), []byte("</urls>\n\t<exampleUsers/>"), 1), err)
}
