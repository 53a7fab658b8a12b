"""The course: one source for each lesson, and from it the students', lecturer's and manual's.

`lessons` reads the sources, `editions` makes notebooks of them, and `writing` hands those out.
A running lesson imports `classroom`, for its data, and `checks`, for its exercises.
"""

from brexitlab.present.course.writing import write_course

__all__ = ["write_course"]
