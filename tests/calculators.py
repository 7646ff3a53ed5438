"""What a user does to a calculator."""

from solnb.widgets._files import File


def choose(calculator, **values):
    for name, value in values.items():
        calculator.controls[name].value = value


def paste(calculator, text):
    calculator.controls["paste"].value = text
    calculator.controls["read"].click()


def upload(calculator, content, name="mine.csv"):
    calculator.controls["upload"].receive(File(name, content, len(content)))
