package shell

import "testing"

func TestANoticeKeepsTheCaseOfAnID(t *testing.T) {
	for message, want := range map[string]string{"test/svar is gone": "test/svar is gone", "oai:a:b is gone": "oai:a:b is gone", "gone: test/svar": "Gone: test/svar"} {
		a := &App{}
		if a.Say(message); a.notice.text != want {
			t.Errorf("%q is shown as %q", message, a.notice.text)
		}
	}
}
