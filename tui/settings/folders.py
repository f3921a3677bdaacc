"""Where the program's files live. Nothing here creates a folder."""

from pathlib import Path

from platformdirs import PlatformDirs

_FOLDERS = PlatformDirs("stabyl-tui", appauthor=False)


def config_dir() -> Path:
    return _FOLDERS.user_config_path


def config_file() -> Path:
    return config_dir() / "config.toml"


def themes_dir() -> Path:
    return config_dir() / "themes"


def state_dir() -> Path:
    return _FOLDERS.user_state_path


def cache_dir() -> Path:
    return _FOLDERS.user_cache_path


def log_dir() -> Path:
    return _FOLDERS.user_log_path
