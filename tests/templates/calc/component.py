"""The Calc add-in. Runs inside LibreOffice, and passes each call on to server.py."""

import json
import os
import subprocess
from functools import cache

import unohelper
from com.sun.star.lang import Locale, XServiceInfo, XServiceName
from com.sun.star.sheet import XAddIn
from org.fuzzyinv.test import XFunctions

SERVICE = "org.fuzzyinv.test.Functions"
SERVICES = (SERVICE, "com.sun.star.sheet.AddIn")


@cache
def server():
    # Isolated, because LibreOffice points PYTHONPATH at its own modules.
    command = [os.environ["FUZZYINV_PYTHON"], "-I", os.environ["FUZZYINV_SERVER"]]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def forward(name, arguments):
    print(json.dumps([name, arguments]), file=server().stdin, flush=True)
    return tuple(tuple(row) for row in json.loads(server().stdout.readline()))


class Functions(unohelper.Base, XFunctions, XAddIn, XServiceName, XServiceInfo):
    def __init__(self, context):
        self.locale = Locale("en", "US", "")

    def __getattr__(self, name):
        if not name.isupper():
            raise AttributeError(name)
        return lambda *arguments: forward(name, arguments)

    def getServiceName(self):
        return SERVICE

    getImplementationName = getServiceName

    def getSupportedServiceNames(self):
        return SERVICES

    def supportsService(self, name):
        return name in SERVICES

    def setLocale(self, locale):
        self.locale = locale

    def getLocale(self):
        return self.locale

    def getDisplayFunctionName(self, name, *_):
        return name

    getProgrammaticFuntionName = getFunctionDescription = getDisplayFunctionName
    getDisplayArgumentName = getArgumentDescription = getDisplayFunctionName

    def getDisplayCategoryName(self, name):
        return "Add-In"

    getProgrammaticCategoryName = getDisplayCategoryName


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, SERVICES)
