"""Playing Windows on any system."""

import ntpath

from foidls.host import paths


def play_windows(monkeypatch, working_folder=r"D:\work"):
    monkeypatch.setattr(paths, "system", ntpath)
    monkeypatch.setattr(ntpath, "abspath", lambda path: ntpath.normpath(ntpath.join(working_folder, path)))
