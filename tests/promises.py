"""Compares two lists of promises, each a set of lines."""


def needs(place, names):
    return " ".join([f"{place} needs at most:", *sorted(names)])


def broken(old, new):
    def needed(lines):
        parts = (line.partition(" needs at most:") for line in lines)
        return {place: set(names.split()) for place, mark, names in parts if mark}

    then, now = needed(old), needed(new)
    eased = {needs(p, names) for p, names in then.items() if p in now and now[p] <= names}
    return sorted(old - new - eased)
