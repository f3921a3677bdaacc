"""Config file, folders, remembered state and the keyring."""
