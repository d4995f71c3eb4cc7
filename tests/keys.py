"""For tests that change keys, which must not touch those that the other tests share."""

from apps.site.keys import make_keys


def own_data_folder(settings, parent, name="data"):
    """Make a data folder with new keys, and use it from now on."""
    (parent / name).mkdir()
    use_data_folder(settings, parent / name)
    make_keys()
    return parent / name


def use_data_folder(settings, folder):
    settings.DATA, settings.AUDIT_WITNESS = folder, folder / "audit-witness"
