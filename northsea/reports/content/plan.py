def findings(study):
    return []


def headline(study):
    return []


def sections(study):
    return []
