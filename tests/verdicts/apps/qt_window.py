"""Shows the Qt Quick window that lies beside this file."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtQml import QQmlApplicationEngine


def main() -> None:
    application = QGuiApplication([])
    engine = QQmlApplicationEngine(str(Path(__file__).with_suffix(".qml")))
    if engine.rootObjects():
        application.exec()
    del engine


if __name__ == "__main__":
    main()
