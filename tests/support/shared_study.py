"""A study's file that two users work on."""

from app.study.storage import open_study, save_study


def aversion(path):
    return open_study(path).items[0].aversion


def saved_by_a_colleague(path):
    study = open_study(path)
    save_study(study.replacing(study.items[0].changed(aversion=7)), path)
